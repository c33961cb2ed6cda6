"""The command at full size, beside what a user would write without it. See docs/performance.md."""
