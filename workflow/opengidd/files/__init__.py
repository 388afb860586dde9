"""Reading and writing files: tables, YAML, header arrays, atomic writes."""
