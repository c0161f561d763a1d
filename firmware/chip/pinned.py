"""The builds of MicroPython that Tungsten can run from flash on, and the addresses that it needs in each.

They are the stock 1.27.0 images. The linker copies what the board needs into the code image's header,
and `tests_host/chip/test_pinned_images.py` checks every address against an image's machine code.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Between the end of the stock application and the file system.
PARTITION_LABEL = "tungsten"
PARTITION_OFFSET = 0x1B0000
PARTITION_SIZE = 0x50000

# file_sha256      of the .bin that micropython.org publishes
# elf_sha256       esp_app_desc_t.app_elf_sha256, by which a board knows what it runs
# esp_mmu_map      ESP-IDF's function
# mapped_at        where that puts the partition, on a board without PSRAM
# last_pool        &MP_STATE_VM(last_pool)
# qstr_last_chunk  &MP_STATE_VM(qstr_last_chunk)
# rom_pool         mp_qstr_frozen_const_pool, the last of the firmware's own pools of names
# types            mp_type_str, and so on
IMAGES: dict[str, dict[str, Any]] = {
    "esp32": {
        "file_sha256": "aa4be80ec695911ba0f13f7558e559ce540f90efbf40c23b853ca49162136b9f",
        "elf_sha256": "27fdf0c2d93b5ae235f29731fbc413ca705d599d56b1ef04f0f741778c444884",
        "esp_mmu_map": 0x4016262C,
        "mapped_at": 0x3F440000,
        "last_pool": 0x3FFC4CAC,
        "qstr_last_chunk": 0x3FFC4E4C,
        "rom_pool": 0x3F42C5F8,
        "types": {
            "str": 0x3F420AC8,
            "bytes": 0x3F420A98,
            "int": 0x3F420490,
            "float": 0x3F420268,
            "tuple": 0x3F420B38,
        },
    },
    "esp32c3": {
        "file_sha256": "41388c500efaed40ca912e4917421f3fc44a99b708dcb4f68f0892df0425ecf4",
        "elf_sha256": "427d8e36adf64b8845ba7263aa9cc55df2ca3199eb7e58b425bb1d83e6aca92c",
        "esp_mmu_map": 0x420A2E0E,
        "mapped_at": 0x3C180000,
        "last_pool": 0x3FC9B7FC,
        "qstr_last_chunk": 0x3FC9B958,
        "rom_pool": 0x3C16CACC,
        "types": {
            "str": 0x3C1610CC,
            "bytes": 0x3C16109C,
            "int": 0x3C160A94,
            "float": 0x3C16086C,
            "tuple": 0x3C16113C,
        },
    },
    "esp32s3": {
        "file_sha256": "f533115edca660863b1308445d5c08e3fa108b34c39229a53c2f984a8186a9cd",
        "elf_sha256": "bba8cd0702cf89257b9e6c7158ed327a24250c93357ca0843693bc6450585897",
        "esp_mmu_map": 0x420A2658,
        "mapped_at": 0x3C190000,
        "last_pool": 0x3FCA5CE8,
        "qstr_last_chunk": 0x3FCA5EC0,
        "rom_pool": 0x3C16D038,
        "types": {
            "str": 0x3C1611B8,
            "bytes": 0x3C161188,
            "int": 0x3C160B80,
            "float": 0x3C160958,
            "tuple": 0x3C161228,
        },
    },
}

# For `firmware.chip.rmt`, by ESP-IDF's own names. The signals are those of the GPIO matrix.
RMT: dict[str, dict[str, int]] = {
    "esp32": {
        "rmt_new_bytes_encoder": 0x4017984C,
        "rmt_transmit": 0x4017A888,
        "esp_rom_gpio_connect_out_signal": 0x400879DC,
        "RMT_SIG_OUT0_IDX": 87,
        "SIG_GPIO_OUT_IDX": 256,
    },
    "esp32c3": {
        "rmt_new_bytes_encoder": 0x420B9760,
        "rmt_transmit": 0x420BAA90,
        "esp_rom_gpio_connect_out_signal": 0x400005A4,
        "RMT_SIG_OUT0_IDX": 51,
        "SIG_GPIO_OUT_IDX": 128,
    },
    "esp32s3": {
        "rmt_new_bytes_encoder": 0x420B94C4,
        "rmt_transmit": 0x420BA8EC,
        "esp_rom_gpio_connect_out_signal": 0x40001AA0,
        "RMT_SIG_OUT0_IDX": 81,
        "SIG_GPIO_OUT_IDX": 256,
    },
}
