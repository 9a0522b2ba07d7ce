"""Motor sizing, and the speeds that a given motor permits."""
