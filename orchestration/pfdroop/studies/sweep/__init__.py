"""Many runs of one scenario, on local cores or a cluster."""
