"""Lines, junctions and networks. numpy only."""
