"""Households' elasticities and their virtual taxes."""
