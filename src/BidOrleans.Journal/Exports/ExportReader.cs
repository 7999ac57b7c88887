using System.Text.Json;
using BidOrleans.Journal;
using BidOrleans.Journal.Migrations;

namespace BidOrleans.Archives;

/// <summary>Reads an export a line at a time, into the batches of a new log.</summary>
internal abstract class ExportReader
{
    private LogBatch? last;
    private long batches;

    /// <summary>Only its incarnation may be used until the export <see cref="HasEnded"/>.</summary>
    public abstract CampaignArchive Campaign { get; }

    public bool HasEnded { get; private set; }

    public static InvalidInputException Unloadable(long line, string cause) =>
        new("export", $"cannot be loaded, near line {line}: {cause.TrimEnd('.')}");

    /// <summary>Takes the first line. An export of an earlier format is migrated as it is read.</summary>
    public static ExportReader Open(byte[] line)
    {
        var version = VersionOf(line);
        StoreException.CheckFormat("it", version);
        line = version == StoredFormat.Current ? line : ExportMigration.WithoutWatchers(line);
        var campaign = ArchiveChecks.CheckState(Parse<ArchiveLine>(line).Campaign);
        if ((version == StoredFormat.Current) != (campaign.State.Format == StoredFormat.Current))
            throw new InvalidDataException("its campaign is not of its version");
        return version == StoredFormat.Current ? new Current(campaign) : new ExportMigration(campaign);
    }

    /// <summary>Takes the next line, and returns the bytes of the batch to append, if there is one.</summary>
    public byte[]? Read(byte[] line)
    {
        var (batch, count) = ReadLine(line);
        if (batch is not null)
        {
            ArchiveChecks.CheckBatch(batch, last);
            last = batch;
        }

        if (count is null)
            batches++;
        else
            End(count.Value);

        var bytes = batch?.Encode();
        return bytes?.Length > LogBatch.MaxBytes ? throw new InvalidDataException("a batch is too large") : bytes;
    }

    protected static T Parse<T>(byte[] line) =>
        JsonSerializer.Deserialize(line, StrictJson.Of<T>()) ?? throw new InvalidDataException("a line is null");

    /// <summary>A line's batch, and for the last line the number of batches that it says there were.</summary>
    protected abstract (LogBatch? Batch, long? Count) ReadLine(byte[] line);

    private static int VersionOf(byte[] line)
    {
        using var header = JsonDocument.Parse(line);
        var root = header.RootElement;
        string? Field(string name) =>
            root.ValueKind == JsonValueKind.Object && root.TryGetProperty(name, out var field)
                ? field.GetRawText()
                : null;

        return
            Field("format") == $"\"{ArchiveLine.FormatName}\""
            && int.TryParse(Field("version"), out var version)
            && version > 0
            ? version
            : throw new InvalidDataException("it is not a BidOrleans export");
    }

    private void End(long count)
    {
        if (count != batches || last is { Books: null } || (last?.Counters.Outcomes ?? 0) < Campaign.State.Fitted)
            throw new InvalidDataException("some of its lines are missing");
        ArchiveChecks.CheckModels(Campaign);
        HasEnded = true;
    }

    private sealed class Current(CampaignArchive campaign) : ExportReader
    {
        public override CampaignArchive Campaign => campaign;

        protected override (LogBatch? Batch, long? Count) ReadLine(byte[] line) =>
            Parse<ArchiveLine>(line) switch
            {
                { Batch: { } batch } => (
                    LogBatch.Decode(batch.Header) with
                    {
                        Records = ArchiveChecks.CheckRecords(batch.Observations),
                    },
                    null
                ),
                var end => (null, end.Batches ?? -1),
            };
    }
}
