"""What the paper lacks, or mentions without printing it. These equations are ours."""
