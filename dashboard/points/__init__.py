"""What the pages that draw rows as points have in common."""
