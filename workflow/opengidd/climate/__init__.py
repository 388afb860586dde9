"""From output to emissions, from emissions to warming, and from warming to damages."""
