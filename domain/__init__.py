"""Money, state machines, rules and messages. Nothing here does I/O."""
