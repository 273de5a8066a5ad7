"""Certifies an OMS: a plan of tests, a judge, and the prompts through which a person or a program takes part."""
