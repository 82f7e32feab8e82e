"""The housing for the machine shop: contours for CAM, and a drawing of each piece."""
