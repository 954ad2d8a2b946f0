"""The satellite sheet. This model takes nothing but the table."""

from multisector.satellite_form import Form

FORM = Form(columns={}, choices={})
