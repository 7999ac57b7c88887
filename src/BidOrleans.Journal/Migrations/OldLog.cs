namespace BidOrleans.Journal.Migrations;

/// <summary>A campaign's log in a store of an earlier format, with its checkpoint and its files of wins.</summary>
internal sealed class OldLog(IStore store, string folder)
{
    private const int OutcomesPerBatch = 1 << 15;

    /// <summary>The imports that the checkpoint knew of, once the log has been read.</summary>
    public ImportProgress[] Imports { get; private set; } = [];

    /// <summary>
    /// Ends the log with a batch of today's format. A silo of an earlier release that is still running refuses to read
    /// that, and so can acknowledge no outcome that the new log would lack.
    /// </summary>
    public async Task SealAsync()
    {
        while (await store.ReadLastAsync(folder) is var last && !IsSeal(last))
            await store.AppendAsync(folder, last?.Next ?? 0, new LogBatch().Encode());
    }

    /// <summary>
    /// Each batch with its size. The checkpoint comes in its place among them, as batches with no records.
    /// </summary>
    public async IAsyncEnumerable<(OldBatch Batch, int Bytes)> ReadAsync()
    {
        var checkpoint = await ReadCheckpointAsync();
        await foreach (var entry in store.ReadAsync(folder, position: 0))
        {
            if (entry.Position == checkpoint?.End)
            {
                await foreach (var batch in BatchesOfAsync(checkpoint))
                    yield return (batch, LogBatch.MaxBytes);
                checkpoint = null;
            }

            // A checkpoint covers the batches before it, so one of those that is damaged only costs a few lessons.
            if (!IsSeal(entry) && (checkpoint is null || Codec.IsWhole(entry.Batch.Span)))
                yield return (OldBatch.Read(entry.Batch.Span), entry.Batch.Length);
        }

        if (checkpoint is not null)
            throw new InvalidDataException("The observation log does not follow on from the campaign's checkpoint.");
    }

    private static bool IsSeal(LogEntry? entry) =>
        entry is { Batch.Span: [StoredFormat.Current, ..] bytes } && Codec.IsWhole(bytes);

    private async Task<Checkpoint?> ReadCheckpointAsync()
    {
        if ((await store.ListAllAsync($"{folder}/ledger/")).LastOrDefault() is not { } name)
            return null;

        var old = OldBytes.Open(await store.GetAsync(name), $"The file {name}").Body;
        var (end, last) = (old.Read<long>(), OldBatch.Read(old.ReadArray<byte>()));
        Imports = Array.ConvertAll(old.ReadArray<OldPair>(), import => new ImportProgress(import.First, import.Second));
        var (wins, files, losses) = (
            old.ReadArray<OldOutcome>(),
            old.ReadArray<OldFile>(),
            old.ReadArray<OldOutcome>()
        );
        old.ReadArray<OldPair>();
        var horizons = new Horizons(old.Read<long>(), old.Read<long>(), old.Read<long>());

        // The newest bid, the waiting bids, the index and the calibration follow again from the batches that are left.
        old.Read<long>();
        foreach (var itemBytes in (int[])[8, 8, 32, 8, 72])
            old.Take((long)old.Read<uint>() * itemBytes);
        old.Read<long>();
        old.Take((old.Read<uint>() * 24L) + sizeof(int) + sizeof(long));

        last = last with { Batch = last.Batch with { Horizons = horizons }, Books = old.ReadArray<byte>() };
        return new(end, last, files, [.. wins, .. losses]);
    }

    /// <summary>
    /// A file is deleted once its tickets have expired. Should one be missing sooner, its tickets are refused.
    /// </summary>
    private async IAsyncEnumerable<OldBatch> BatchesOfAsync(Checkpoint checkpoint)
    {
        var header = checkpoint.Last.Batch;
        OldBatch Remembering(OldOutcome[] outcomes) =>
            checkpoint.Last with
            {
                Batch = header with { Remembered = OldOutcome.Upgrade(outcomes) },
                Books = [],
            };

        foreach (var file in checkpoint.Files)
        {
            var name = $"{folder}/outcomes/{StoreLayout.InOrder(file.LastExpiry)}-{file.Id:x16}";
            if (await store.GetAsync(name) is { } bytes)
                yield return Remembering(OldBytes.Open(bytes, $"The file {name}").Body.ReadArray<OldOutcome>());
            else
                header = header with { Horizons = header.Horizons.RaisedTo(new() { Wins = file.LastExpiry + 1 }) };
        }

        foreach (var some in checkpoint.Outcomes.Chunk(OutcomesPerBatch))
            yield return Remembering(some);
        yield return checkpoint.Last with
        {
            Batch = header,
        };
    }

    private sealed record Checkpoint(long End, OldBatch Last, OldFile[] Files, OldOutcome[] Outcomes);

    private readonly record struct OldPair(long First, long Second);

    private readonly record struct OldFile(long FirstExpiry, long LastExpiry, long Id);
}
