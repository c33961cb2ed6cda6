"""What a competent user would write. Each is a script that takes its input and the file to write."""
