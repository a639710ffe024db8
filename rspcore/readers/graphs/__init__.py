"""The file formats of graph programs: GraphML, GEXF and MATLAB."""
