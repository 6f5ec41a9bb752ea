"""When the error of one operation is itself a float."""
