"""The teaching pages, and the player that the two models share."""
