"""What a form is. Instruments are defined, typeset into a blank, and the blank is stamped into packs."""
