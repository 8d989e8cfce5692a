"""All SQL: one module for each table or topic. Functions take the connection of an open transaction."""
