"""What the Russian workbook of NESSY is made of: its sectors, and its assumed nature."""
