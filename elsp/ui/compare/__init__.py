"""The Compare page: what if, and is it worth it?"""
