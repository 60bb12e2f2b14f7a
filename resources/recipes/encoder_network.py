"""The engine's encoder in torch: the first layers of Whisper's, with heads of our own."""

import numpy as np
import torch
from huggingface_hub import hf_hub_download
from safetensors.torch import load_file
from torch import Tensor, nn
from torch.nn import functional

from koefude.arrays import Floats
from koefude.features.excerpt import LONGEST_LEAD, MELS, OPENING
from koefude.recognition.network.classes import MEMBERSHIP, NOT_SPEECH
from koefude.recognition.network.encoder import HEADS, LAYERS, POOL_PLACES, POOLS, REACH, WIDTH

DIMENSIONS, FRAME_DIMENSIONS = 192, 64
_WHISPER, _REVISION = "openai/whisper-base", "e37978b90ca9030d5170a5c07aadb050351a65bb"


class Layer(nn.Module):  # type: ignore[misc]
    """One of Whisper's layers, whose attention reaches only so many frames each way."""

    def __init__(self) -> None:
        super().__init__()
        self.norm1, self.norm2 = nn.LayerNorm(WIDTH), nn.LayerNorm(WIDTH)
        self.ask, self.tell = nn.Linear(WIDTH, 3 * WIDTH), nn.Linear(WIDTH, WIDTH)
        self.widen, self.narrow = nn.Linear(WIDTH, 4 * WIDTH), nn.Linear(4 * WIDTH, WIDTH)

    def forward(self, frames: Tensor, mask: Tensor) -> Tensor:
        queries, keys, values = self.ask(self.norm1(frames)).unflatten(2, (3, HEADS, -1)).permute(2, 0, 3, 1, 4)
        attention = (queries @ keys.transpose(2, 3) * (WIDTH // HEADS) ** -0.5 + mask).softmax(3)
        frames = frames + self.tell((attention @ values).transpose(1, 2).flatten(2))
        return frames + self.narrow(functional.gelu(self.widen(self.norm2(frames)), approximate="tanh"))


class EncoderNetwork(nn.Module):  # type: ignore[misc]
    """Gives a sound's direction among the syllables, its kind, and a direction for each of its frames."""

    def __init__(self) -> None:
        super().__init__()
        self.front1, self.front2 = nn.Linear(3 * MELS, WIDTH), nn.Linear(3 * WIDTH, WIDTH)
        self.layers = nn.ModuleList(Layer() for _ in range(LAYERS))
        self.attend = nn.Linear(WIDTH, POOLS, bias=False)
        nn.init.zeros_(self.attend.weight)
        self.places = nn.Parameter(torch.from_numpy(POOL_PLACES.T.copy()))
        self.embed, self.kinds = nn.Linear(POOLS * WIDTH, DIMENSIONS), nn.Linear(POOLS * WIDTH, 3)
        self.trace = nn.Linear(WIDTH, FRAME_DIMENSIONS)
        self.parts = nn.Parameter(0.1 * torch.randn(MEMBERSHIP.shape[1], DIMENSIONS))

    def begin_as_whisper(self) -> None:
        stored = load_file(hf_hub_download(_WHISPER, "model.safetensors", revision=_REVISION))
        whisper = {name.removeprefix("model.encoder."): tensor for name, tensor in stored.items()}
        own = {}
        for number in (1, 2):
            own[f"front{number}.weight"] = whisper[f"conv{number}.weight"].transpose(1, 2).flatten(1)
            own[f"front{number}.bias"] = whisper[f"conv{number}.bias"]
        names = {"norm1": "self_attn_layer_norm", "norm2": "final_layer_norm", "tell": "self_attn.out_proj"}
        names |= {"widen": "fc1", "narrow": "fc2"}
        for layer in (f"layers.{number}" for number in range(LAYERS)):
            for part in ("weight", "bias"):
                own |= {f"{layer}.{name}.{part}": whisper[f"{layer}.{theirs}.{part}"] for name, theirs in names.items()}
                each = [whisper.get(f"{layer}.self_attn.{letter}_proj.{part}", torch.zeros(WIDTH)) for letter in "qkv"]
                own[f"{layer}.ask.{part}"] = torch.cat(each)
        self.load_state_dict(own, strict=False)

    def frames(self, levels: Tensor, lead: int) -> Tensor:
        hidden = functional.gelu(self.front1(_threes(levels, 1)), approximate="tanh")
        frames = functional.gelu(self.front2(_threes(hidden, 2)), approximate="tanh").float()
        places = torch.arange(frames.shape[1])
        angles = (places[:, None] + LONGEST_LEAD - lead) * 1e-4 ** torch.linspace(0, 1, WIDTH // 2)
        frames = frames + torch.cat([angles.sin(), angles.cos()], 1)
        mask = torch.where((places[:, None] - places).abs() <= REACH, 0.0, -1e4)
        for layer in self.layers:
            frames = layer(frames, mask)
        return functional.layer_norm(frames, (WIDTH,))

    def forward(self, frames: Tensor, lead: int) -> tuple[Tensor, Tensor, Tensor]:
        opening = frames[:, lead : lead + OPENING]
        attention = (self.attend(opening) + self.places).softmax(1)
        pooled = functional.dropout((attention.transpose(1, 2) @ opening).flatten(1), 0.2, self.training)
        directions, traces = (
            functional.normalize(each.float(), dim=-1) for each in (self.embed(pooled), self.trace(frames))
        )
        return directions, self.kinds(pooled).float(), traces

    def classes(self) -> Tensor:
        return functional.normalize(torch.from_numpy(MEMBERSHIP[:NOT_SPEECH]) @ self.parts, dim=1)

    def export(self) -> dict[str, Floats]:
        """Each matrix as inputs x outputs, with the normalisations' scales folded into the layers after them."""
        tensors = {"attend": self.attend.weight.T, "attend.bias": self.places, "parts": self.parts}
        linear = {name: (layer, None) for name, layer in self.named_children() if name not in ("layers", "attend")}
        for number, layer in enumerate(self.layers):
            linear |= {f"ask{number}": (layer.ask, layer.norm1), f"widen{number}": (layer.widen, layer.norm2)}
            linear |= {f"tell{number}": (layer.tell, None), f"narrow{number}": (layer.narrow, None)}
        for name, (layer, norm) in linear.items():
            tensors[name] = (layer.weight * norm.weight if norm else layer.weight).T
            tensors[f"{name}.bias"] = layer.bias + layer.weight @ norm.bias if norm else layer.bias
        return {name: np.ascontiguousarray(tensor.detach().numpy()) for name, tensor in tensors.items()}


def _threes(frames: Tensor, stride: int) -> Tensor:
    """Each frame between its neighbours, so that a linear layer is a convolution."""
    padded = functional.pad(frames, (0, 0, 1, 1))
    return torch.cat([padded[:, at : at + frames.shape[1] : stride] for at in range(3)], 2)
