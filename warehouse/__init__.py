"""Tables, migrations and views. The only code that opens a database."""
