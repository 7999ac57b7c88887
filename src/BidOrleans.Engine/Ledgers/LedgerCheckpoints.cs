using System.Globalization;
using ProtoBuf;

namespace BidOrleans.Engine.Ledgers;

/// <summary>
/// Stored copies of a <see cref="LedgerState"/>, named by their position in the log. Each is true of its position
/// whoever wrote it, so two activations of a campaign cannot spoil them.
/// </summary>
internal sealed class LedgerCheckpoints(IStore store, string folder)
{
    private const int Attempts = 3;

    private string Prefix => $"{folder}/ledger/";

    /// <summary>The position of the latest, or 0 if there is none.</summary>
    public long Position { get; private set; }

    public long Bytes { get; private set; }

    /// <summary>Reads the latest into a new state, if there is one.</summary>
    public async Task LoadAsync(LedgerState state)
    {
        // A checkpoint is deleted once the next is written, which can happen between listing and reading.
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            if ((await store.ListAllAsync(Prefix)).LastOrDefault() is not { } name)
                return;
            if (await store.GetAsync(name) is not { } bytes)
                continue;
            state.Restore(Codec.Decode<LedgerCheckpoint>(bytes, $"The file {name}"));
            Position = state.End;
            Bytes = bytes.Length;
            return;
        }

        throw new StoreException("Another activation of the campaign keeps writing its checkpoints.");
    }

    public async Task SaveAsync(LedgerState state)
    {
        var name = string.Create(CultureInfo.InvariantCulture, $"{Prefix}{state.End:D19}");
        var bytes = Codec.Encode(state.ToCheckpoint());
        await store.AddAsync(name, bytes);
        Position = state.End;
        Bytes = bytes.Length;
        foreach (
            var earlier in (await store.ListAllAsync(Prefix)).Where(other => string.CompareOrdinal(other, name) < 0)
        )
        {
            await store.DeleteAsync(earlier);
        }
    }
}

/// <summary>The parts of a <see cref="LedgerState"/>, as they are stored.</summary>
[ProtoContract]
internal sealed record LedgerCheckpoint
{
    [ProtoMember(1)]
    public long End { get; init; }

    [ProtoMember(2)]
    public LogBatch Last { get; init; } = new();

    [ProtoMember(3)]
    public ImportProgress[] Imports { get; init; } = [];

    [ProtoMember(4)]
    public OutcomeMemory.Stored Memory { get; init; } = new();

    [ProtoMember(5)]
    public ToldBids Told { get; init; } = new();

    [ProtoMember(6)]
    public LogIndex Index { get; init; } = new();

    [ProtoMember(7)]
    public RecentBids Recent { get; init; } = new();

    [ProtoMember(8)]
    public Books Books { get; init; } = new();
}
