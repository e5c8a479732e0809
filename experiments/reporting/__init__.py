"""From stored runs to tables, tests, figures and a page."""
