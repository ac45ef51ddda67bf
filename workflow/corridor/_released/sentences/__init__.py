"""The sentences, tables and charts of format 3's briefs, for programs that call them."""
