throw new Error('No licence key.');
