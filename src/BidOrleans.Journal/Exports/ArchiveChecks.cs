using System.Text.Json;
using BidOrleans.Journal;

namespace BidOrleans.Archives;

/// <summary>
/// An export is a file that anyone may have edited, so nothing in it reaches a campaign until it has passed these.
/// </summary>
internal static class ArchiveChecks
{
    /// <summary>Far more outcomes than any campaign has, and far from overflowing.</summary>
    private const long MaxOutcomes = 1L << 60;
    private const int LastYear = 9000;

    public static InvalidInputException Unloadable(long line, string cause) =>
        new("export", $"cannot be loaded, near line {line}: {cause.TrimEnd('.')}");

    public static ArchiveLine Parse(byte[] line) =>
        JsonSerializer.Deserialize(line, StrictJson.Of<ArchiveLine>())
        ?? throw new InvalidDataException("a line is null");

    public static CampaignArchive ReadFirstLine(byte[] line)
    {
        CheckFormat(line);
        var archive = Parse(line).Campaign ?? throw new InvalidDataException("it holds no campaign");
        var state = archive.State;
        state.Settings.Validate();
        if (!IsInRange(state) || HasNulls(state) || (state.Model is null) != (archive.Snapshot is null))
            throw new InvalidDataException("its campaign's state is not sound");

        if (state.Pacing is { } pacing)
        {
            if (pacing.Budget != Budget.None)
                pacing.Budget.Validate();
            pacing.ToPacer();
        }

        if (archive.Snapshot is not null)
            ModelCodec.DecodeSnapshot(archive.Snapshot);
        if (archive.Checkpoint is not null)
            ModelCodec.DecodeCheckpoint(archive.Checkpoint);
        return archive;
    }

    /// <summary>
    /// <paramref name="outcomesBefore"/> is the count after the batch before it, or null for the first.
    /// </summary>
    public static void CheckBatch(LogBatch batch, int bytes, long? outcomesBefore)
    {
        var first = batch.FirstOrdinal();
        var isSound = bytes <= LogBatch.MaxBytes && double.IsFinite(batch.Totals.Spend + batch.Totals.Surplus);
        var follows = first is >= 0 and <= MaxOutcomes && first == (outcomesBefore ?? first);
        if (!isSound || !follows)
            throw new InvalidDataException("its batches do not follow one another");
    }

    private static void CheckFormat(byte[] line)
    {
        using var header = JsonDocument.Parse(line);
        var root = header.RootElement;
        string? Field(string name) =>
            root.ValueKind == JsonValueKind.Object && root.TryGetProperty(name, out var field)
                ? field.GetRawText()
                : null;

        if (Field("format") != $"\"{ArchiveLine.FormatName}\"")
            throw new InvalidDataException("it is not a BidOrleans export");
        if (!int.TryParse(Field("version"), out var version) || version is < 1 or > ArchiveLine.FormatVersion)
        {
            throw new InvalidDataException(
                $"it is from a newer release; this one reads version {ArchiveLine.FormatVersion}"
            );
        }
    }

    private static bool IsInRange(CampaignState state) =>
        state is { Format: >= 1 and <= CampaignState.FormatVersion, Incarnation: > 0, Fitted: >= 0 and < MaxOutcomes }
        && state is { History.Length: <= CampaignState.MaxHistory, Imports.Length: <= CampaignState.MaxImports }
        && state.Pacing?.HoldoutShare is null or (>= 0 and < 1)
        && state.BarredUntil == 0
        && state.FittedAt.Year <= LastYear;

    private static bool HasNulls(CampaignState state)
    {
        object?[] items =
        [
            .. state.History,
            .. state.Pacing?.Points ?? [],
            .. state.Features,
            .. state.FeatureNames,
            .. state.FitWarnings,
            .. state.Fallbacks,
            .. state.Outages,
            .. state.Undone,
            .. state.Exchanges.Values,
        ];
        return items.Contains(null);
    }
}
