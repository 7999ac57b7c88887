using System.Buffers;
using System.IO.Pipelines;
using System.Text.Json;
using BidOrleans.Learning;
using BidOrleans.Storage;

namespace BidOrleans.Archives;

/// <summary>
/// Loads an export. The log is written first and the campaign last, so a faulty file leaves nothing behind.
/// </summary>
internal sealed class CampaignRestore(
    string id,
    bool? isPaused,
    BidOrleansClient client,
    CancellationToken cancellation
)
{
    public const long MaxBytes = 8L << 30;

    /// <summary>The first line holds the largest snapshot and checkpoint in base64.</summary>
    public const int MaxLineBytes = 128 << 20;

    private readonly ArchiveChannel archive = client.ArchiveOf(id, cancellation);
    private ExportReader? reader;
    private bool isWriting;
    private long position;

    public async Task ReadAsync(Stream export)
    {
        try
        {
            await LoadAsync(export).ConfigureAwait(false);
        }
        catch when (reader is not null && isWriting)
        {
            await archive.AbandonRestoreAsync(reader.Campaign).ConfigureAwait(false);
            throw;
        }
    }

    private async Task LoadAsync(Stream export)
    {
        var number = 1L;
        try
        {
            await foreach (var line in LinesAsync(export).ConfigureAwait(false))
            {
                if (await TakeAsync(line).ConfigureAwait(false))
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
                        or ArgumentException
                        or StoreException
            )
        {
            throw ExportReader.Unloadable(number, failure.Message);
        }
    }

    private async IAsyncEnumerable<byte[]> LinesAsync(Stream stream)
    {
        var pipe = PipeReader.Create(stream, new(bufferSize: 1 << 16));
        var searched = 0L;
        var total = 0L;
        for (var ended = false; !ended; )
        {
            var result = await pipe.ReadAsync(cancellation).ConfigureAwait(false);
            var rest = result.Buffer;
            while (rest.Slice(searched).PositionOf((byte)'\n') is { } end)
            {
                var line = rest.Slice(0, end).ToArray();
                rest = rest.Slice(line.Length + 1);
                searched = 0;
                total += line.Length;
                yield return line;
            }

            if (rest.Length > MaxLineBytes || total > MaxBytes)
            {
                throw new ExportTooLargeException(
                    $"An export may hold {MaxBytes:N0} bytes, in lines of {MaxLineBytes:N0}."
                );
            }

            searched = rest.Length;
            ended = result.IsCompleted;
            if (ended && rest.Length > 0)
                yield return rest.ToArray();
            pipe.AdvanceTo(rest.Start, rest.End);
        }
    }

    /// <summary>Returns true after the last line.</summary>
    private async Task<bool> TakeAsync(byte[] line)
    {
        if (reader is null)
        {
            reader = ExportReader.Open(line);
            return false;
        }

        if (reader.Read(line) is { } batch)
        {
            isWriting = true;
            position = await archive.WriteLogAsync(reader.Campaign, position, batch).ConfigureAwait(false);
        }

        if (!reader.HasEnded)
            return false;

        var campaign = reader.Campaign;
        // A budget would spend again what it has spent since the export.
        var state = campaign.State with
        {
            Paused = campaign.State.Paused || (isPaused ?? campaign.State.Settings.Budget is not null),
        };
        await client
            .RestoreAsync(id, campaign with { State = state, LogEnd = position }, cancellation)
            .ConfigureAwait(false);
        return true;
    }
}

internal sealed class ExportTooLargeException(string message) : IOException(message);
