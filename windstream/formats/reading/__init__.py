"""What all layouts share: archives, encodings, workbooks, tables and dates."""
