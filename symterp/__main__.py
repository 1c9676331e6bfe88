"""python -m symterp"""

from symterp.cli.main import main

main(prog_name="symterp")
