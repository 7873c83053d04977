"""`paee doctor`: tries on a real board what a simulator cannot settle."""
