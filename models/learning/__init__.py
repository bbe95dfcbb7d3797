"""What the pooled model learns with: features, learners and the simulated prior."""
