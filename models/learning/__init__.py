"""What the models that learn from a whole source use: its weeks and seasons, features, learners and the prior."""
