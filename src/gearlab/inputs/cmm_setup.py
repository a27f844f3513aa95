"""The [cmm] table of a part file. Records store a copy, so a new field needs a default."""

from pydantic import Field

from gearlab.inputs.toml_files import FileModel, LengthMm


class CmmSetup(FileModel):
    probe_diameter_mm: LengthMm | None = Field(None, alias="probe_diameter")
    bore_diameter_mm: LengthMm | None = Field(None, alias="bore_diameter")
