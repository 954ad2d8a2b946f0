"""What the paper's Discussion plans but gives no equations for. These equations are ours."""
