"""`python peer.py SOLVER SCRIPT` prints a solver's answer. It imports nothing else, so that a peer starts at once."""

import sys


def solve(solver: str, script: str) -> None:
    if solver == "bitwuzla":
        import bitwuzla

        bitwuzla.Parser(bitwuzla.TermManager(), bitwuzla.Options()).parse(script, False, False)
    elif solver == "z3":
        import z3

        instance = z3.SolverFor("QF_FP")
        instance.from_string(script)
        print(instance.check())
    else:
        import cvc5

        instance = cvc5.Solver(cvc5.TermManager())
        instance.setOption("fp-exp", "true")  # formats other than binary32 and binary64
        parser = cvc5.InputParser(instance)
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "query")
        for command in iter(parser.nextCommand, None):
            if command.isNull():
                break
            sys.stdout.write(command.invoke(instance, parser.getSymbolManager()))


if __name__ == "__main__":
    solve(*sys.argv[1:])
