using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using BidOrleans.Archives;

namespace BidOrleans.Journal.Migrations;

/// <summary>Reads an export of version 1, 2 or 5. Its observations have the same JSON as today's.</summary>
internal sealed class ExportMigration(CampaignArchive old) : ExportReader
{
    private readonly CampaignMigration migration = new(old);
    private CampaignArchive? migrated;

    public override CampaignArchive Campaign => migrated ?? old;

    /// <summary>A first line without what its state had for the watchers of notices, which is learned again.</summary>
    public static byte[] WithoutWatchers(byte[] line)
    {
        var root = JsonNode.Parse(line)!;
        if (root["campaign"]?["state"] is JsonObject state)
            Array.ForEach(["outages", "relaysWins"], field => state.Remove(field));
        return JsonSerializer.SerializeToUtf8Bytes(root);
    }

    protected override (LogBatch? Batch, long? Count) ReadLine(byte[] line)
    {
        var parsed = Parse<OldLine>(line);
        if (parsed.Batch is { } batch)
            return (migration.Copy(batch.Read()), null);

        migrated = migration.Finish();
        return (migration.CopyBooks(), parsed.Batches ?? -1);
    }

    private sealed record OldLine(OldArchivedBatch? Batch, long? Batches);

    /// <summary>Version 1 has only the positional fields.</summary>
    private sealed record OldArchivedBatch(
        OldTotals Totals,
        long ExpiredBefore,
        ImportProgress Import,
        StoredRecord[] Observations
    )
    {
        public OldSilence Silence { get; init; }

        public OldSources Sources { get; init; }

        public Horizons Horizons { get; init; }

        public OldWaiting Waiting { get; init; }

        public OldCount[]? Counts { get; init; }

        public byte[]? Remembered { get; init; }

        public byte[]? Books { get; init; }

        public OldBatch Read() =>
            new(
                Totals.ToHeader(Silence, Sources) with
                {
                    Import = Import,
                    Horizons = Horizons,
                    Waiting = Waiting.Upgrade(),
                    Counts = Array.ConvertAll(Counts ?? [], count => count.Upgrade()),
                    Remembered = OldOutcome.Upgrade(
                        MemoryMarshal.Cast<byte, OldOutcome>(Remembered.AsSpan()).ToArray()
                    ),
                    Records = ArchiveChecks.CheckRecords(Observations),
                },
                ExpiredBefore,
                Books ?? []
            );
    }
}
