"""The Discover page: what should I try next?"""
