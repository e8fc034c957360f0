"""The sandbox's chain: LiteSVM and the real SPL Token program, behind Solana JSON-RPC."""
