"""Mathematics as it is written: unevaluated trees that readers build and renderers print."""
