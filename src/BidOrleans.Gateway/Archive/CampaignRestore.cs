using System.Buffers;
using System.IO.Pipelines;
using System.Text.Json;
using BidOrleans.Gateway.Http;
using BidOrleans.Messages;
using Orleans.Concurrency;

namespace BidOrleans.Gateway.Archive;

/// <summary>Loads an export. The log is written first and the campaign last, so a faulty file leaves nothing behind.</summary>
internal sealed class CampaignRestore(string id, BidOrleansClient client, CancellationToken cancellation)
{
    public const long MaxBytes = 8L << 30;

    /// <summary>The first line holds the largest snapshot and checkpoint in base64.</summary>
    public const int MaxLineBytes = 128 << 20;

    private CampaignArchive? campaign;
    private bool isWriting;
    private long position;
    private long batches;
    private long? outcomes;

    public async Task ReadAsync(Stream export)
    {
        try
        {
            await LoadAsync(export);
        }
        catch when (campaign is not null && isWriting)
        {
            // If this fails too, the log is in the catalog, and deleting the campaign's id clears it away.
            await client
                .Grains.GetGrain<ICampaignGrain>(id)
                .AbandonRestoreAsync(campaign.State.Incarnation)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }

    private async Task LoadAsync(Stream export)
    {
        var number = 1L;
        try
        {
            await foreach (var line in LinesAsync(export))
            {
                if (await TakeAsync(line, number))
                    return;
                number++;
            }

            throw new InvalidDataException("it ends before its last line");
        }
        catch (Exception failure)
            when (failure
                    is InvalidDataException
                        or JsonException
                        or FormatException
                        or OverflowException
                        or InvalidInputException
                        or EndOfStreamException
                        or InvalidOperationException
                        or NotSupportedException
            )
        {
            throw new Problem(400, $"The export cannot be loaded, near line {number}: {failure.Message.TrimEnd('.')}.");
        }
    }

    private static CampaignArchive Check(byte[] line)
    {
        using var header = JsonDocument.Parse(line);
        if (
            header.RootElement.ValueKind != JsonValueKind.Object
            || !header.RootElement.TryGetProperty("format", out var format)
            || format.GetRawText() != $"\"{ArchiveLine.FormatName}\""
        )
        {
            throw new InvalidDataException("it is not a BidOrleans export");
        }

        if (
            !header.RootElement.TryGetProperty("version", out var version)
            || !int.TryParse(version.GetRawText(), out var number)
            || number is < 1 or > ArchiveLine.FormatVersion
        )
        {
            throw new InvalidDataException(
                $"it is from a newer release; this one reads version {ArchiveLine.FormatVersion}"
            );
        }

        var archive = Parse(line).Campaign ?? throw new InvalidDataException("it holds no campaign");
        archive.State.Settings.Validate();
        if (
            archive.State
                is not {
                    Format: >= 1 and <= CampaignState.FormatVersion,
                    Incarnation: > 0,
                    Fitted: >= 0 and < 1L << 60,
                    History.Length: <= CampaignState.MaxHistory,
                    Imports.Length: <= CampaignState.MaxImports
                }
            || archive.State.FittedAt.Year > 9000
            || archive.State.History.Any(point => point is null)
            || archive.State.Pacing?.Points.Any(point => point is null) == true
            || archive.State.Features.Any(feature => feature is null)
            || archive.State.FeatureNames.Any(name => name is null)
            || archive.State.FitWarnings.Any(warning => warning is null)
            || (archive.State.Model is null) != (archive.Snapshot is null)
        )
        {
            throw new InvalidDataException("its campaign's state is not sound");
        }

        if (archive.State.Pacing is { } pacing)
        {
            pacing.Budget.Validate();
            _ = Learning.Pacing.Pacer.Decode(pacing.Pacer, pacing.Budget);
        }

        _ = archive.Snapshot is null ? null : ModelCodec.DecodeSnapshot(archive.Snapshot);
        _ = archive.Checkpoint is null ? null : ModelCodec.DecodeCheckpoint(archive.Checkpoint);
        return archive;
    }

    private static ArchiveLine Parse(byte[] line) =>
        JsonSerializer.Deserialize(line, WireJson.Strict<ArchiveLine>())
        ?? throw new InvalidDataException("a line is null");

    private async IAsyncEnumerable<byte[]> LinesAsync(Stream stream)
    {
        var (reader, searched, total) = (PipeReader.Create(stream, new(bufferSize: 1 << 16)), 0L, 0L);
        for (var ended = false; !ended; )
        {
            var result = await reader.ReadAsync(cancellation);
            var rest = result.Buffer;
            while (rest.Slice(searched).PositionOf((byte)'\n') is { } end)
            {
                var line = rest.Slice(0, end).ToArray();
                (rest, searched, total) = (rest.Slice(line.Length + 1), 0, total + line.Length);
                yield return line;
            }

            if (rest.Length > MaxLineBytes || total > MaxBytes)
                throw new Problem(413, $"An export may hold {MaxBytes:N0} bytes, in lines of {MaxLineBytes:N0}.");
            (searched, ended) = (rest.Length, result.IsCompleted);
            if (ended && rest.Length > 0)
                yield return rest.ToArray();
            reader.AdvanceTo(rest.Start, rest.End);
        }
    }

    /// <summary>Returns true after the last line.</summary>
    private async Task<bool> TakeAsync(byte[] text, long number)
    {
        if (number == 1)
        {
            campaign = Check(text);
            return false;
        }

        var line = Parse(text);
        if (line.Batch?.ToBatch() is not { } batch)
        {
            if (line.Batches != batches || (outcomes ?? 0) < campaign!.State.Fitted)
                throw new InvalidDataException("some of its lines are missing");
            await client.ChangeAsync(
                id,
                grain => grain.RestoreAsync(campaign with { LogEnd = position }),
                cancellation
            );
            return true;
        }

        var bytes = batch.Encode();
        if (
            bytes.Length > Log.LogBatch.MaxBytes
            || !double.IsFinite(batch.Totals.Spend + batch.Totals.Surplus)
            || batch.FirstOrdinal() is < 0 or > 1L << 60
            || batch.FirstOrdinal() != (outcomes ?? batch.FirstOrdinal())
        )
        {
            throw new InvalidDataException("its batches do not follow one another");
        }

        isWriting = true;
        position = await BidOrleansClient.CallAsync(
            () =>
                client
                    .Grains.GetGrain<IArchiveGrain>(0)
                    .WriteLogAsync(id, campaign!.State.Incarnation, position, bytes.AsImmutable()),
            cancellation
        );
        (batches, outcomes) = (batches + 1, batch.Totals.Outcomes);
        return false;
    }
}
