"""What is known of the chemicals, from outside the workbook. Every table loads on first use."""
