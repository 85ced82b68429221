"""What plugins promise, how they are found, and what they are lent during a build."""
