using System.Buffers.Binary;
using System.Security.Cryptography;

namespace BidOrleans.Grains.Tickets;

/// <summary>The key that seals tickets, first, and the others that open them. A ticket names its key by a hash.</summary>
internal sealed class TicketKeys(byte[][] keys)
{
    public const int KeyBytes = 32;

    private readonly uint[] ids = Array.ConvertAll(keys, key => BinaryPrimitives.ReadUInt32LittleEndian(SHA256.HashData(key)));

    public int Count => keys.Length;

    public static async Task<TicketKeys> LoadAsync(IStore store, GrainOptions options)
    {
        List<byte[]> keys = options.TicketKey is { Length: > 0 } configured ? [Parse(configured)] : [];
        if (keys.Count == 0)
            await store.AddAsync(StoreLayout.TicketKey, RandomNumberGenerator.GetBytes(KeyBytes));
        if ((keys.Count == 0 || options.AcceptStoredTicketKey) && await store.GetAsync(StoreLayout.TicketKey) is { } stored)
            keys.Add(stored);
        return new([.. keys, .. options.AcceptedTicketKeys.Select(Parse)]);
    }

    public static bool IsKey(string text) => Convert.TryFromBase64String(text, stackalloc byte[KeyBytes], out var length) && length == KeyBytes;

    public uint IdAt(int index) => ids[index];

    /// <summary>-1 for a key that is not here.</summary>
    public int IndexOf(uint id) => Array.IndexOf(ids, id);

    public AesGcm CipherAt(int index) => new(keys[index], TicketSealer.TagBytes);

    private static byte[] Parse(string text) => Convert.FromBase64String(text);
}
