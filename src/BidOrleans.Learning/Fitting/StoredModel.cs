using System.Diagnostics.CodeAnalysis;
using BidOrleans.Learning.Auto;
using BidOrleans.Learning.Paper;

namespace BidOrleans.Learning;

/// <summary>A snapshot or a checkpoint as it is stored. One of the fields is set.</summary>
[ProtoContract]
internal sealed class StoredModel
{
    [ProtoMember(1)]
    public LinearSnapshot? Linear { get; init; }

    [ProtoMember(2)]
    public AutoSnapshot? Auto { get; init; }

    [ProtoMember(3)]
    public AutoCheckpoint? Checkpoint { get; init; }

    /// <summary>
    /// An export is a file that anyone may have edited, so each part of a model checks what bids and fits rely on, as
    /// soon as it has been read.
    /// </summary>
    public static void Require([DoesNotReturnIf(false)] bool isSound, string part)
    {
        if (!isSound)
            throw new InvalidDataException($"The model is damaged, in its {part}.");
    }
}
