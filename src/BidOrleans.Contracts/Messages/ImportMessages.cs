using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace BidOrleans.Messages;

/// <summary>Consecutive rows of a file of past bids.</summary>
/// <param name="ImportId">Stands for the file.</param>
/// <param name="FirstRow">How many rows of the file come before these.</param>
/// <param name="Records">The rows, as <c>RecordCodec</c> writes them.</param>
/// <param name="Keys">Each row's <see cref="RowKey"/>. It may be empty if no row has one.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.import-batch")]
internal sealed record ImportBatch(
    [property: Id(0)] long ImportId,
    [property: Id(1)] long FirstRow,
    [property: Id(2)] byte[] Records,
    [property: Id(3)] ulong[] Keys
);

/// <summary>What became of a batch. The rows that are in neither count had been sent under its id before.</summary>
/// <param name="Accepted">How many rows were new.</param>
/// <param name="Repeats">How many were left out because another import has them.</param>
[GenerateSerializer, Immutable, Alias("bidorleans.import-count")]
internal readonly record struct ImportCount([property: Id(0)] int Accepted, [property: Id(1)] int Repeats);

/// <summary>What a past bid is known by in any import. Keys are stored, so the hash must never change.</summary>
internal static class RowKey
{
    /// <summary>The key of a row with no auction id, which is never a repeat.</summary>
    public const ulong None = 0;

    /// <summary>Prices are taken in single precision, in which some formats of logs hold them.</summary>
    public static ulong Of(string? auctionId, double bid, double value) =>
        string.IsNullOrEmpty(auctionId)
            ? None
            : XxHash3.HashToUInt64(MemoryMarshal.AsBytes(auctionId.AsSpan()), (BitsOf(bid) << 32) | BitsOf(value));

    private static long BitsOf(double price) => BitConverter.SingleToUInt32Bits((float)Math.Abs(price));
}
