"""What gives evidence its meaning: headings, table headers, lead-ins and antecedents."""
