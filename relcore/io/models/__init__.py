"""The tables and files of block diagrams, fault trees, networks, FMECA worksheets and parts."""
