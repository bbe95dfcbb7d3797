"""Growth and Rt: reports → counted days → blocks → a smooth curve → its slope and the renewal equation."""
