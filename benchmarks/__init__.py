"""Speed as ratios within one run, and accuracy on real curves. Run: python -m benchmarks"""
