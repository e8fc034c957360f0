from cli.stack.ports import free_port

FIRST_EPHEMERAL_PORT = 32_768


def test_a_port_is_ours_alone_though_nothing_listens_on_it_yet():
    port = free_port()

    assert port < FIRST_EPHEMERAL_PORT
    assert free_port(port) != port
