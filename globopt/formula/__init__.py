"""Typed formulas: text to a tree of allowed operations, and the tree to machine code.

The text itself is never executed. `docs/formulas.md` gives the grammar.
"""
