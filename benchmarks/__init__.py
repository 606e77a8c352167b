"""Speed, memory and accuracy, each measured side by side in one run. docs/benchmarks.md has the results."""
