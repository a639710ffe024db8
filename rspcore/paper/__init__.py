"""The experiments of Kivimäki, Lebichot, Saramäki and Saerens (2016), run again."""
