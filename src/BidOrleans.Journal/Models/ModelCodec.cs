using BidOrleans.Learning.Auto;
using BidOrleans.Learning.Auto.Serving;
using BidOrleans.Learning.Paper;

namespace BidOrleans.Journal;

/// <summary>
/// Turns snapshots and checkpoints into bytes and back. Decoding fails as <see cref="Codec.Decode"/> does.
/// </summary>
internal static class ModelCodec
{
    public static byte[] Encode(Snapshot snapshot) =>
        Codec.EncodeLarge<StoredModel>(
            snapshot switch
            {
                LinearSnapshot linear => new() { Linear = linear },
                AutoSnapshot auto => new() { Auto = auto },
                _ => throw new ArgumentException(
                    $"A {snapshot.Description} snapshot is never written.",
                    nameof(snapshot)
                ),
            }
        );

    public static byte[] Encode(Checkpoint checkpoint) =>
        Codec.EncodeLarge(new StoredModel { Checkpoint = (AutoCheckpoint)checkpoint });

    public static Snapshot DecodeSnapshot(byte[] bytes)
    {
        var stored = Decode(bytes);
        return (Snapshot?)stored.Linear
            ?? stored.Auto
            ?? throw new InvalidDataException("The model is not a snapshot.");
    }

    public static Checkpoint DecodeCheckpoint(byte[] bytes) =>
        Decode(bytes).Checkpoint ?? throw new InvalidDataException("The model is not a checkpoint.");

    /// <summary>
    /// A snapshot in which one buyer has another name, as when a campaign joins a market or leaves it.
    /// </summary>
    public static byte[] RenameBuyer(byte[] snapshot, uint from, uint to) =>
        DecodeSnapshot(snapshot) is AutoSnapshot auto ? Encode(auto.Rename(from, to)) : snapshot;

    public static ModelCopy RenameBuyer(this ModelCopy model, uint from, uint to) =>
        model with
        {
            Snapshot = RenameBuyer(model.Snapshot, from, to),
        };

    /// <summary>Whether a model's checksum matches.</summary>
    public static bool IsWhole(ReadOnlySpan<byte> bytes) => Codec.IsWhole(bytes);

    private static StoredModel Decode(byte[] bytes) => Codec.Decode<StoredModel>(bytes, "The model");
}
