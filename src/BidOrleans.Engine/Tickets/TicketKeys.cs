using System.Buffers.Binary;
using System.Security.Cryptography;

namespace BidOrleans.Engine.Tickets;

/// <summary>
/// The key that seals tickets, first, and the others that open them. A ticket names its key by a hash.
/// </summary>
internal sealed class TicketKeys(byte[][] keys)
{
    private readonly uint[] ids = Array.ConvertAll(keys, key =>
        BinaryPrimitives.ReadUInt32LittleEndian(SHA256.HashData(key))
    );

    public int Count => keys.Length;

    public static async Task<TicketKeys> LoadAsync(IStore store, SiloSettings settings)
    {
        List<byte[]> keys = settings.TicketKey is { Length: > 0 } configured
            ? [Convert.FromBase64String(configured)]
            : [];
        if (keys.Count == 0)
            await store.AddAsync(StoreLayout.TicketKey, RandomNumberGenerator.GetBytes(SiloSettings.TicketKeyBytes));
        if (
            (keys.Count == 0 || settings.AcceptStoredTicketKey)
            && await store.GetAsync(StoreLayout.TicketKey) is { } stored
        )
        {
            keys.Add(stored);
        }

        return new([.. keys, .. settings.AcceptedTicketKeys.Select(Convert.FromBase64String)]);
    }

    public uint IdAt(int index) => ids[index];

    /// <summary>-1 for a key that is not here.</summary>
    public int IndexOf(uint id) => Array.IndexOf(ids, id);

    public TicketCipher CipherAt(int index) => new(keys[index]);
}
