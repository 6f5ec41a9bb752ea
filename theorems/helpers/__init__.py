"""What several theorem files share: citations, instances, side conditions, definitions and algorithms."""
