"""Certifies an OMS: plans of tests, their runner, and the prompts through which a person or a program takes part."""
