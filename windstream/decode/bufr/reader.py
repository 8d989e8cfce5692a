"""pybufrkit, with a limit on the work that one message may cause."""

from typing import Any

from pybufrkit.decoder import Decoder

from windstream.model.errors import UnreadableReportError


class _BoundedDecoder(Decoder):  # type: ignore[misc]
    descriptors_left = 0
    cost = 1

    def process_members(self, state: Any, bit_operator: Any, members: Any) -> None:
        self.descriptors_left -= max(len(members), 1) * self.cost
        if self.descriptors_left < 0:
            raise UnreadableReportError("a BUFR message with too many values")
        super().process_members(state, bit_operator, members)


def unpack(
    message: bytes, max_subsets: int, max_descriptors: int
) -> tuple[list[int], list[list[tuple[int, Any]]]]:
    """The message's template, and the descriptors and values of each subset."""
    decoder = _BoundedDecoder()
    try:
        outline = decoder.process(message, info_only=True)
        count = outline.n_subsets.value
        if not 1 <= count <= max_subsets:
            raise UnreadableReportError(f"a BUFR message must have 1 to {max_subsets} subsets")
        decoder.descriptors_left = max_descriptors
        decoder.cost = count if outline.is_compressed.value else 1  # one pass then fills every subset
        data = decoder.process(message, wire_template_data=False).template_data.value
        subsets = zip(data.decoded_descriptors_all_subsets, data.decoded_values_all_subsets, strict=True)
        return outline.unexpanded_descriptors.value, [
            [(descriptor.id, value) for descriptor, value in zip(descriptors, values, strict=True)]
            for descriptors, values in subsets
        ]
    except UnreadableReportError:
        raise
    except Exception as error:  # damage shows as anything from AssertionError to KeyError
        raise UnreadableReportError("a damaged BUFR message, or one that needs unknown tables") from error
