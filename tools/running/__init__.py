"""What a tool is given when it runs, and the steps that several tools share."""
