using System.Text.Json;
using System.Text.Json.Serialization;
using BidOrleans.Journal;
using BidOrleans.Messages;

namespace BidOrleans.Archives;

/// <summary>
/// Writes an export. The campaign may go on meanwhile, and the export holds every outcome that was acknowledged
/// when it began. If any part has gone, the response is broken off before its last line, so that it cannot pass for
/// whole.
/// </summary>
internal sealed class CampaignExport(ArchiveChannel archive, Stream output, CancellationToken cancellation)
{
    private static readonly JsonSerializerOptions Writing = new(StrictJson.Of<ArchiveLine>().Options)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    private static readonly byte[] LineEnd = "\n"u8.ToArray();

    private long batches;
    private LogBatch? last;

    public async Task WriteAsync()
    {
        var campaign = await archive.ExportAsync().ConfigureAwait(false);
        await WriteLineAsync(
                new()
                {
                    Format = ArchiveLine.FormatName,
                    Version = StoredFormat.Current,
                    Campaign = campaign,
                }
            )
            .ConfigureAwait(false);
        await WriteLogAsync(campaign).ConfigureAwait(false);
        await WriteRememberedAsync(campaign).ConfigureAwait(false);
        if (last is not null)
            await WriteBatchAsync(last.Headers() with { Books = Books.Decode(campaign.Books) }).ConfigureAwait(false);
        await WriteLineAsync(new() { Batches = batches }).ConfigureAwait(false);
    }

    private static BidOrleansException Gone() =>
        new(Refusal.Conflict, "The campaign was deleted, or its log was freed, while it was being exported.");

    private async Task WriteLogAsync(CampaignArchive campaign)
    {
        for (var position = campaign.LogStart; position < campaign.LogEnd; )
        {
            var page = await archive.ReadLogAsync(campaign, position).ConfigureAwait(false) ?? throw Gone();
            await WriteBatchAsync(LogBatch.Decode(page.Batch)).ConfigureAwait(false);
            position = page.Next;
        }
    }

    private async Task WriteRememberedAsync(CampaignArchive campaign)
    {
        foreach (var file in campaign.OutcomeFiles)
        {
            var outcomes = await archive.ReadOutcomesAsync(campaign, file).ConfigureAwait(false);
            await WriteBatchAsync(last!.Headers() with { Remembered = KnownOutcome.Decode(outcomes ?? throw Gone()) })
                .ConfigureAwait(false);
        }
    }

    private Task WriteBatchAsync(LogBatch batch)
    {
        batches++;
        last = batch;
        return WriteLineAsync(new() { Batch = ArchivedBatch.Of(batch) });
    }

    private async Task WriteLineAsync(ArchiveLine line)
    {
        await JsonSerializer.SerializeAsync(output, line, Writing, cancellation).ConfigureAwait(false);
        await output.WriteAsync(LineEnd, cancellation).ConfigureAwait(false);
    }
}
