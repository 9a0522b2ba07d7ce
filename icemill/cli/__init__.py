"""The command line: arguments in, one study called, text out."""
