"""A package for each subject, with its options, reply models and pictures."""
