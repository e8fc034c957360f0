from cli.stack.ports import free_port


def test_a_preferred_port_is_given_out_once_though_nothing_listens_on_it_yet():
    usual = free_port()

    assert free_port(usual) == usual
    assert free_port(usual) != usual
